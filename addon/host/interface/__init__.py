"""Panels, menus, marking, toggling and importing."""
