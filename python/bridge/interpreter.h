/* Finds the Python that the user would run, so that the bridge can start that same one. */
#ifndef LL_BRIDGE_INTERPRETER_H
#define LL_BRIDGE_INTERPRETER_H

#include <limits.h>
#include <stdbool.h>

typedef struct interpreter {
    char program[PATH_MAX]; /* which tells Python of its virtual environment */
    char library[PATH_MAX];
} interpreter;

/* False if `command` does not run, or has no NumPy. */
bool ask_interpreter(const char *command, interpreter *found);

#endif
