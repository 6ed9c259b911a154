"""Our results beside the paper's, and checks of the paper itself."""
