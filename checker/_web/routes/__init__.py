"""The routes, a module for each part of the desk. `app.AREAS` lists them."""
