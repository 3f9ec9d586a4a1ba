"""The main job, step by step: review, plan, write, read back."""
