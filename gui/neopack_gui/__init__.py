"""The windows of neopack. They hold widgets and no rules."""
