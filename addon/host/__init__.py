"""Everything that touches `bpy`: reading the scene, settings, the interface and the outputs."""
