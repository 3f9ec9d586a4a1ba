"""What the clerk sets out to do. ``transfer`` is the main job. A window and a command both call one of these."""
