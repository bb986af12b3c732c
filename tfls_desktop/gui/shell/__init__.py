"""The frame around the pages: menus, navigation, commands, help and preferences."""
