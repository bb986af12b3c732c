"""What the window is working on. No module here shows anything."""
