"""A trader's routes under `/api/v1/`. `classroom.programs` mounts them together with the instructor's."""
