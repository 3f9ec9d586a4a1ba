"""Tables with one row for each record: neopack's own register, and the office systems' exports."""
