"""From a finished output folder to discs, sticks and printed papers."""
