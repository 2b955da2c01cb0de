"""A scene's compositor, which Blender has stored in three ways.

Until 5.0 it is one tree, part of the scene. Then it is one node group. From 5.3 it is a stack of
effects, each with a node group that is given the picture of the one before.
"""

from __future__ import annotations

from typing import Any

import bpy
from bpy.types import NodeTree, Scene, bpy_struct

_HAS_GROUPS = bpy.app.version >= (5, 0)
HAS_EFFECTS = bpy.app.version >= (5, 3)
OUTPUT = "NodeGroupOutput" if _HAS_GROUPS else "CompositorNodeComposite"


def effects(scene: Scene) -> list[Any]:
    return list(getattr(scene, "compositor_effects", ()))


def trees(scene: Any) -> list[NodeTree]:
    if HAS_EFFECTS:
        return [effect.node_group for effect in effects(scene) if effect.node_group]
    tree = scene.compositing_node_group if _HAS_GROUPS else scene.node_tree
    return [tree] if tree else []


def switches(scene: Scene) -> dict[str, bpy_struct]:
    """The settings that must be on for it to run, each with its owner."""
    return {"use_compositing": scene.render} | ({} if _HAS_GROUPS else {"use_nodes": scene})


def is_running(scene: Scene) -> bool:
    return all(getattr(owner, name) for name, owner in switches(scene).items())


def new_tree(scene: Any, name: str) -> NodeTree:
    """A tree that passes its picture on. It is the scene's only one, or its last effect."""
    tree: Any
    if _HAS_GROUPS:
        tree = bpy.data.node_groups.new(name, "CompositorNodeTree")
        tree.interface.new_socket("Image", in_out="OUTPUT", socket_type="NodeSocketColor")
    else:
        scene.use_nodes = True
        tree = scene.node_tree
        tree.nodes.clear()
    if HAS_EFFECTS:
        tree.interface.new_socket("Image", in_out="INPUT", socket_type="NodeSocketColor")
        scene.compositor_effects.new(name).node_group = tree
        start = tree.nodes.new("NodeGroupInput")
    else:
        if _HAS_GROUPS:
            scene.compositing_node_group = tree
        start = tree.nodes.new("CompositorNodeRLayers")
        start.scene = scene
    start.location.x = -500
    tree.links.new(start.outputs["Image"], tree.nodes.new(OUTPUT).inputs[0])
    return tree


def discard_new_tree(scene: Any, tree: NodeTree) -> None:
    """Unless the user has built on it. One that is part of its scene can only be switched off."""
    if len(tree.nodes) > 2:
        return
    for effect in effects(scene):
        if effect.node_group == tree:
            scene.compositor_effects.remove(effect)
    if _HAS_GROUPS:
        bpy.data.node_groups.remove(tree)
    else:
        scene.use_nodes = False
