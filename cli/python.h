/* Runs the command again inside Python, when it turns out to need that.
 *
 * An interpreter may be a static program, which nothing can load. So it is the interpreter that
 * loads kinobench: the module python.so is this whole program and the library. */
#ifndef KB_CLI_PYTHON_H
#define KB_CLI_PYTHON_H

/* `words` are the program's arguments, which must last. */
void kb_offer_python(char **words);

#endif
