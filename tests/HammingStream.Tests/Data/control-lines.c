/*
 * Preloaded, this gives a pseudo-terminal the DTR and RTS of a real port, and appends each of their states to the file
 * that CONTROL_LINES_LOG names, if any. Linux opens a port with both on.
 */
#define _GNU_SOURCE
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

static int state = TIOCM_DTR | TIOCM_RTS;

static int change_to(int next)
{
    const char *path = getenv("CONTROL_LINES_LOG");
    FILE *log = path != NULL && next != state ? fopen(path, "a") : NULL;
    state = next;
    if (log == NULL) {
        return 0;
    }

    fprintf(log, "DTR %s, RTS %s\n", state & TIOCM_DTR ? "on" : "off", state & TIOCM_RTS ? "on" : "off");
    return fclose(log);
}

int ioctl(int descriptor, unsigned long request, ...)
{
    va_list arguments;
    va_start(arguments, request);
    int *bits = va_arg(arguments, int *);
    va_end(arguments);

    switch (request) {
    case TIOCMGET:
        *bits = state;
        return 0;
    case TIOCMSET:
        return change_to(*bits);
    case TIOCMBIS:
        return change_to(state | *bits);
    case TIOCMBIC:
        return change_to(state & ~*bits);
    default:
        return (int)syscall(SYS_ioctl, descriptor, request, bits);
    }
}
