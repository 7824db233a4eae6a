#include "doctor/apart.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

cJSON *json_error(const char *message)
{
    cJSON *object = must_json(cJSON_CreateObject());
    put_json_text(object, "error", message);
    return object;
}

/* What a driver prints must not get into the report. */
static _Noreturn void serve(cJSON *(*task)(const void *argument), const void *argument, int file)
{
    FILE *out = fdopen(file, "w");
    const char *text = out && dup2(STDERR_FILENO, STDOUT_FILENO) >= 0
                           ? cJSON_PrintUnformatted(task(argument))
                           : NULL;
    _exit(text && fputs(text, out) >= 0 && fclose(out) == 0 ? EXIT_DONE : EXIT_MACHINE);
}

/* NULL if nothing comes in time. Closes the file. */
static char *await_text(int file, unsigned seconds)
{
    char *text = NULL;
    FILE *in = fdopen(file, "r");
    if (!in)
        die(EXIT_MACHINE, "out of memory");
    int ready;
    while ((ready = poll(&(struct pollfd){file, POLLIN, 0}, 1, (int)seconds * 1000)) < 0 &&
           errno == EINTR)
        continue;
    if (ready > 0 && getdelim(&text, &(size_t){0}, '\0', in) < 0) {
        free(text);
        text = must_format("%s", "");
    }
    fclose(in);
    return text;
}

cJSON *run_apart(cJSON *(*task)(const void *argument), const void *argument, unsigned seconds)
{
    int ends[2], status = 0;
    fflush(NULL);
    const pid_t child = pipe2(ends, O_CLOEXEC) == 0 ? fork() : -1;
    if (child < 0)
        die(EXIT_MACHINE, "cannot start a process (%s); raise the limit on processes or files",
            strerror(errno));
    if (child == 0)
        serve(task, argument, ends[1]);
    close(ends[1]);
    char *text = await_text(ends[0], seconds);
    if (!text)
        kill(child, SIGKILL);
    /* A process that hangs inside a driver may never be reaped. */
    waitpid(child, &status, text ? 0 : WNOHANG);
    cJSON *answer = text ? cJSON_Parse(text) : NULL;
    if (!answer) {
        char *message =
            !text ? must_format("it gave no answer in %u s", seconds)
            : WIFSIGNALED(status)
                ? must_format("it crashed (%s)", strsignal(WTERMSIG(status)))
                : must_format("it ended the process with status %d", WEXITSTATUS(status));
        answer = json_error(message);
        free(message);
    }
    free(text);
    return answer;
}

/* The first line that a fixed command prints, under the key "line", if it succeeds. */
static cJSON *ask_program(const void *command)
{
    char line[256] = "", rest[256];
    FILE *in = popen(command, "r");
    if (in && fgets(line, sizeof line, in))
        line[strcspn(line, "\n")] = '\0';
    while (in && fgets(rest, sizeof rest, in))
        continue;
    cJSON *answer = must_json(cJSON_CreateObject());
    if (in && pclose(in) == 0)
        put_json_text(answer, "line", line);
    return answer;
}

char *answer_of(const char *command)
{
    cJSON *answer = run_apart(ask_program, command, 30);
    char *line =
        cJSON_HasObjectItem(answer, "line") ? must_format("%s", json_text(answer, "line")) : NULL;
    cJSON_Delete(answer);
    return line;
}
