"""The Overview: the whole product on one screen."""
