#include "board.h"

#include "../support/check.h"

#include <sim_hex.h>
#include <string.h>
#include <time.h>

/* simavr counts 11 bits to a byte. This is 10, at the 117,647 baud that is the chip's nearest to 115,200. */
enum { UART_CYCLES_PER_BYTE = 1360 };

/* The linker puts RAM at 0x800000. */
enum { ADDRESS_BITS = 0xFFFF };

static void queue_add(queue *queue, uint8_t byte)
{
    CHECK(queue->added - queue->taken < QUEUE_LENGTH);
    queue->bytes[queue->added++ % QUEUE_LENGTH] = byte;
}

static int queue_take(queue *queue)
{
    return queue->taken == queue->added ? NO_BYTE : queue->bytes[queue->taken++ % QUEUE_LENGTH];
}

static void take_output(avr_irq_t *irq, uint32_t byte, void *output)
{
    (void)irq;
    queue_add(output, (uint8_t)byte);
}

static avr_irq_t *uart_irq(const board *board, int index)
{
    return avr_io_getirq(board->avr, AVR_IOCTL_UART_GETIRQ('0'), index);
}

void board_init(board *board, const char *chip, const char *elf_path)
{
    memset(board, 0, sizeof *board);
    CHECK(elf_read_firmware(elf_path, &board->firmware) == 0);
    board->firmware.frequency = CLOCK_HZ;
    board->avr = avr_make_mcu_by_name(chip);
    CHECK(board->avr != NULL);
    avr_init(board->avr);
    avr_load_firmware(board->avr, &board->firmware);

    avr_io_t *device = board->avr->io_port;
    while (strcmp(device->kind, "uart") != 0 || ((avr_uart_t *)device)->name != '0') {
        device = device->next;
    }

    /* With no flags, the UART neither prints what is sent nor sleeps when it is polled. */
    board->uart = (avr_uart_t *)device;
    board->uart->flags = 0;
    avr_irq_register_notify(uart_irq(board, UART_IRQ_OUTPUT), take_output, &board->output);
}

uint32_t board_start_in_bootloader(board *board, const char *hex_path)
{
    uint32_t length = 0;
    uint32_t start = 0;
    uint8_t *code = read_ihex_file(hex_path, &length, &start);
    CHECK(code != NULL);
    memcpy(board->avr->flash + start, code, length);
    free(code);
    board->avr->codeend = board->avr->flashend;
    board->avr->reset_pc = start;
    board->avr->pc = start;
    return start;
}

void board_reset(board *board)
{
    avr_reset(board->avr);
}

int board_step(board *board, wire *to_board, int byte)
{
    uint8_t arrived[MOST_ARRIVALS];
    int count = wire_step(to_board, byte, arrived);
    for (int index = 0; index < count; index++) {
        queue_add(&board->input, arrived[index]);
    }

    board->uart->cycles_per_byte = UART_CYCLES_PER_BYTE;
    int input = queue_take(&board->input);
    if (input != NO_BYTE) {
        avr_raise_irq(uart_irq(board, UART_IRQ_INPUT), (uint32_t)input);
    }

    board->steps++;
    while (board->avr->cycle < board->steps * CLOCK_HZ / BYTES_PER_SECOND) {
        CHECK(avr_run(board->avr) == cpu_Running);
        if (board->after_instruction != NULL) {
            board->after_instruction();
        }
    }

    return queue_take(&board->output);
}

uint32_t board_find(const board *board, const char *name)
{
    for (uint32_t index = 0; index < board->firmware.symbolcount; index++) {
        /* Link-time optimization adds a dot and a suffix to some names. */
        const avr_symbol_t *symbol = board->firmware.symbol[index];
        if (strcspn(symbol->symbol, ".") == strlen(name) && strncmp(symbol->symbol, name, strlen(name)) == 0) {
            return symbol->addr & ADDRESS_BITS;
        }
    }

    return 0;
}

double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}
