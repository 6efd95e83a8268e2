"""Three-View: turn a three-view engineering drawing into the solid it shows.

This folder is both a Python package and a Blender extension. Blender is imported only when the
add-on is registered, so that `core` works without it.
"""


def register() -> None:
    """Add the operators, panels and properties to Blender."""
    from .addon import registration
    from .addon.command import in_blender

    registration.register()
    in_blender.register()


def unregister() -> None:
    """Take them out again."""
    from .addon import registration
    from .addon.command import in_blender

    in_blender.unregister()
    registration.unregister()
