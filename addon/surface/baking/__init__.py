"""From a tagged mesh to patches and their basis tables."""
