"""What the user can ask for, from a menu, a shortcut or a button on any page."""
