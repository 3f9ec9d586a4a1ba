"""Groups records into folders, and completes those from the folder table."""
