"""The windows for reports, replies and the history."""
