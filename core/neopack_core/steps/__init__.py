"""The steps of the main job, from the sources to a burned disc. Other jobs borrow some of them."""
