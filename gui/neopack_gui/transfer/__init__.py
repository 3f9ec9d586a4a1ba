"""The wizard of the main job."""
