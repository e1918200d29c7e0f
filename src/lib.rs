mod automata; mod synthesis; mod localization; mod syntax; mod diagnostics; mod limits;
