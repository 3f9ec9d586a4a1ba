"""Readers and writers of what a standard or another program defines. None of them knows of a job."""
