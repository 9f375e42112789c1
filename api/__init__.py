"""HTTP only: routers, errors, access, limits and the workbench."""
