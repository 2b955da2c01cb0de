"""How geometry and scenes lie in the heap."""
