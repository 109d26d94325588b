#include "interpreter.h"

#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* The current folder is taken off the path, as its files could hide the standard modules. A Python
 * that was linked statically, as conda's is, may still have the shared library beside it. */
static const char question[] =
    "import sys\n"
    "sys.path = [folder for folder in sys.path if folder]\n"
    "import importlib.util, sysconfig\n"
    "assert sys.version_info >= (3, 9) and importlib.util.find_spec('numpy')\n"
    "folder, version = sysconfig.get_config_vars('LIBDIR', 'LDVERSION')\n"
    "print(f'{sys.executable}\\n{folder}/libpython{version}.so.1.0')\n";

static bool read_line(FILE *file, char line[PATH_MAX]) {
    if (!fgets(line, PATH_MAX, file)) {
        return false;
    }
    line[strcspn(line, "\n")] = '\0';
    return true;
}

static bool spawn(const char *command, int output, pid_t *child) {
    char *const arguments[] = {(char *)command, "-c", (char *)question, NULL};
    posix_spawn_file_actions_t actions;
    if (posix_spawn_file_actions_init(&actions) != 0) {
        return false;
    }
    const bool ok =
        posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO) == 0 &&
        posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0) == 0 &&
        posix_spawnp(child, command, &actions, NULL, arguments, environ) == 0;
    (void)posix_spawn_file_actions_destroy(&actions);
    return ok;
}

bool ask_interpreter(const char *command, interpreter *found) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) {
        return false;
    }
    pid_t child = 0;
    const bool has_started = spawn(command, ends[1], &child);
    (void)close(ends[1]);
    FILE *answer = fdopen(ends[0], "r");
    const bool ok =
        answer && read_line(answer, found->program) && read_line(answer, found->library);
    (void)(answer ? fclose(answer) : close(ends[0]));
    if (has_started) {
        (void)waitpid(child, NULL, 0);
    }
    return ok;
}
