/* A failed check ends the program, and says where. */
#ifndef CHECK_H
#define CHECK_H

#include <stdio.h>
#include <stdlib.h>

#define CHECK(condition) check((condition), #condition, __FILE__, __LINE__)
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define RUN(test) (printf("  %s\n", #test), fflush(stdout), test())

static inline void check(int holds, const char *condition, const char *file, int line)
{
    if (!holds) {
        fprintf(stderr, "%s:%d: this does not hold: %s\n", file, line, condition);
        abort();
    }
}

#endif
