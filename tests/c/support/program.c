#include "program.h"

#include "check.h"
#include "wire.h"

#include <string.h>

static size_t length_of(const program *program, long index)
{
    uint64_t random = (uint64_t)index;
    size_t longest = index % 4 == 3 || HL_MAX_MESSAGE < 8 ? HL_MAX_MESSAGE : HL_MAX_MESSAGE / 8;
    return program->length == MIXED_LENGTHS ? random_next(&random) % (longest + 1) : (size_t)program->length;
}

static size_t make_message(const program *program, long index, uint8_t *message)
{
    uint64_t random = (uint64_t)index;
    size_t length = length_of(program, index);
    for (size_t position = 0; position < length; position++) {
        message[position] = (uint8_t)random_next(&random);
    }

    return length;
}

static void forget_messages(program *program)
{
    program->sent = 0;
    program->received = 0;
}

void program_boot(program *program)
{
    hl_init(&program->link, &program->config);
    forget_messages(program);
}

void program_reconnect(program *program)
{
    hl_reconnect(&program->link);
    forget_messages(program);
}

void program_run(program *program)
{
    uint8_t expected[HL_MAX_MESSAGE];
    uint8_t message[HL_MAX_MESSAGE];
    size_t length = 0;
    while (program->is_reading && hl_receive(&program->link, message, sizeof message, &length) == HL_OK) {
        CHECK(length == make_message(program, program->received, expected));
        CHECK(memcmp(message, expected, length) == 0);
        program->received++;
    }

    while (program->sent < program->to_send && length_of(program, program->sent) <= hl_room(&program->link)) {
        length = make_message(program, program->sent, message);
        if (hl_send(&program->link, message, length) != HL_OK) {
            CHECK(length == 0);
            break;
        }

        program->sent++;
    }
}

bool program_is_up(const program *program)
{
    return hl_state(&program->link) == HL_OK;
}

bool program_has_delivered(const program *program)
{
    return program->sent == program->to_send && hl_flush(&program->link) == HL_OK;
}
