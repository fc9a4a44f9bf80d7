"""Workers as Ray actors, and how Ray is started."""
