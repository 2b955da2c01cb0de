"""Runs inside the real Blender. It executes each request file, lets Blender draw, and replies."""

import json
import sys
import traceback
from pathlib import Path

import bmesh
import bpy
import numpy as np
from mathutils import Euler

FOLDER = Path(sys.argv[-1])
NAMES = {"bpy": bpy, "bmesh": bmesh, "np": np, "Euler": Euler, "sys": sys, "FOLDER": FOLDER}
SETTLE = 4  # turns of the event loop


def viewport():
    window = bpy.context.window_manager.windows[0]
    area = max((a for a in window.screen.areas if a.type == "VIEW_3D"), key=lambda a: a.width)
    region = [region for region in area.regions if region.type == "WINDOW"][-1]
    NAMES.update(window=window, area=area, region=region, space=area.spaces.active, view=region.data)
    return {"window": window, "area": area, "region": region}


def serve():
    request = FOLDER / "request"
    while True:
        if request.exists():
            code = request.read_text()
            request.unlink()
            NAMES["result"] = None
            try:
                override = viewport()
                if code.startswith("#bare"):  # loading a file frees what an override points to
                    exec(code, NAMES)
                else:
                    with bpy.context.temp_override(**override):
                        exec(code, NAMES)
                reply = json.dumps({"result": NAMES["result"]})
            except Exception:
                reply = json.dumps({"error": traceback.format_exc()})
            yield from range(SETTLE)
            sys.stdout.flush()
            (FOLDER / "draft").write_text(reply)
            (FOLDER / "draft").replace(FOLDER / "reply")
        yield


preferences = bpy.context.preferences
preferences.view.show_splash, preferences.view.smooth_view = False, 0
preferences.view.show_tooltips = False
preferences.system.viewport_aa = "FXAA"
server = serve()
bpy.app.timers.register(lambda: (next(server), 0.005)[1], persistent=True)
