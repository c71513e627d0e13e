"""Each book, defined once for the screen, the files and the menus. See docs/extending.md."""
