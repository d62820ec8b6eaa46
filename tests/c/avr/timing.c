/*
 * Has a C end on this machine send all it can to the echo firmware, and counts the firmware's cycles and stack.
 * It fails if the firmware falls behind the line. Calls that were inlined cannot be timed, and are left out.
 * Usage: timing FIRMWARE.elf
 */
#include "../support/check.h"
#include "../support/program.h"
#include "board.h"

#include <limits.h>

enum { SECONDS = 3, DELAY_STEPS = 12, MESSAGE_LENGTH = 32, FIRMWARE_INPUT_SIZE = 64, RETURN_ADDRESS_LENGTH = 2 };

/* A real UART holds two bytes that the program has not read. */
enum { UART_INPUT_SIZE = 2 };

typedef struct {
    const char *name;
    uint64_t most_cycles; /* Interrupts included. */
    uint32_t address;
    int most_stack; /* Interrupts left out. */
} call;

static call calls[] = {{.name = "hl_input"}, {.name = "hl_output"}, {.name = "hl_send"}, {.name = "hl_receive"}};
static call *current_call;
static uint64_t call_began_at;
static int stack_before_call;

static board avr;
static const uint8_t *input_added;
static const uint8_t *input_taken;
static int most_input_waiting;
static int most_stack;

static int larger(int first, int second)
{
    return first > second ? first : second;
}

static void watch_calls(int stack)
{
    for (size_t index = 0; current_call == NULL && index < COUNT_OF(calls); index++) {
        if (calls[index].address != 0 && avr.avr->pc == calls[index].address) {
            current_call = &calls[index];
            call_began_at = avr.avr->cycle;
            stack_before_call = stack - RETURN_ADDRESS_LENGTH;
        }
    }

    if (current_call == NULL) {
        return;
    }

    uint64_t cycles = avr.avr->cycle - call_began_at;
    current_call->most_cycles = cycles > current_call->most_cycles ? cycles : current_call->most_cycles;
    current_call->most_stack = larger(current_call->most_stack, stack - stack_before_call);
    if (stack <= stack_before_call) {
        current_call = NULL;
    }
}

static void watch(void)
{
    /* A function moves the stack pointer a byte at a time, and only the second write, the low one, makes it true. */
    static int stack;
    static uint8_t low_byte;
    const uint8_t *data = avr.avr->data;
    if (data[R_SPL] != low_byte) {
        low_byte = data[R_SPL];
        stack = avr.avr->ramend - (data[R_SPH] << 8 | low_byte);
    }

    most_stack = larger(most_stack, stack);
    most_input_waiting = larger(most_input_waiting, (uint8_t)(*input_added - *input_taken));
    if (avr.avr->sreg[S_I]) {
        watch_calls(stack);
    }
}

static void step(program *host, wire *to_board, wire *from_board)
{
    uint32_t now_ms = (uint32_t)(avr.steps * 1000 / BYTES_PER_SECOND);
    program_run(host);
    int byte = board_step(&avr, to_board, hl_output(&host->link, now_ms));

    uart_fifo_t *unread = &avr.uart->input;
    CHECK(((unread->write - unread->read) & (uart_fifo_fifo_size - 1)) <= UART_INPUT_SIZE);

    uint8_t arrived[MOST_ARRIVALS];
    int count = wire_step(from_board, byte, arrived);
    for (int index = 0; index < count; index++) {
        hl_input(&host->link, arrived[index], now_ms);
    }
}

/* Returns the percent of the line that comes back as messages. */
static double measure(double flips, int length)
{
    static wire to_board;
    static wire from_board;
    static program host = {.config = {.baud_rate = BAUD_RATE}, .is_reading = true, .to_send = LONG_MAX};
    wire_init(&to_board, (noise){.flips = flips}, BAUD_RATE, DELAY_STEPS, 1);
    wire_init(&from_board, (noise){.flips = flips}, BAUD_RATE, DELAY_STEPS, 2);
    host.length = length;
    program_boot(&host);

    for (int steps = 0; host.received == 0; steps++) {
        CHECK(steps < 10 * BYTES_PER_SECOND);
        step(&host, &to_board, &from_board);
    }

    for (int steps = 0; steps < SECONDS * BYTES_PER_SECOND; steps++) {
        step(&host, &to_board, &from_board);
    }

    CHECK(program_is_up(&host) && host.received > 10);
    return 100.0 * (double)host.received * length / (SECONDS * BYTES_PER_SECOND);
}

int main(int argc, char **argv)
{
    CHECK(argc == 2);
    board_init(&avr, "atmega328p", argv[1]);
    avr.after_instruction = watch;
    CHECK(board_find(&avr, "input_added") != 0 && board_find(&avr, "input_taken") != 0);
    input_added = avr.avr->data + board_find(&avr, "input_added");
    input_taken = avr.avr->data + board_find(&avr, "input_taken");
    for (size_t index = 0; index < COUNT_OF(calls); index++) {
        calls[index].address = board_find(&avr, calls[index].name);
    }

    printf("%s:\n", argv[1]);
    static const double flips[] = {0, 1e-3, 1e-2};
    for (size_t index = 0; index < COUNT_OF(flips); index++) {
        printf("  at %-5g %2.0f%% of the line comes back", flips[index], measure(flips[index], MESSAGE_LENGTH));
        printf(", and %2.0f%% with the longest messages\n", measure(flips[index], HL_MAX_MESSAGE));
    }

    for (const call *call = calls; call < calls + COUNT_OF(calls); call++) {
        if (call->address != 0) {
            printf("  %-10s at most %5lu cycles and %3d bytes of stack\n", call->name, (unsigned long)call->most_cycles,
                   call->most_stack);
        }
    }

    printf("  The program: %d bytes of stack, and at most %d bytes of input waiting\n", most_stack, most_input_waiting);
    fflush(stdout);
    CHECK(most_input_waiting <= FIRMWARE_INPUT_SIZE);
    return 0;
}
