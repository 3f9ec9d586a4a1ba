"""The wizard for Shaanxi archive catalogues."""
