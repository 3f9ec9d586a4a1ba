"""What everything uses and no standard speaks of: files, messages, findings, progress, threads and processes."""
