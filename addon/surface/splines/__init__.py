"""NURBS and Bézier patches."""
