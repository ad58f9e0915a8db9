"""The routes, a module for each part of the desk. `app.ROUTE_MODULES` lists them."""
