/* Firmware for an ATmega328P at 16 MHz that sends every message back, on UART0 at 115,200 baud. */
#include "hamming_link.h"

#include <avr/interrupt.h>
#include <avr/io.h>

#define BAUD_RATE 115200UL
#define CLOCK_HZ 16000000UL

/* Powers of two. Each covers the time that the link takes over one packet. */
enum { INPUT_SIZE = 64, OUTPUT_SIZE = 16 };

static hl_link link;
static volatile uint16_t milliseconds;

/* The counts wrap, and their difference is the number of bytes that wait. */
static volatile uint8_t input[INPUT_SIZE];
static volatile uint8_t input_added;
static volatile uint8_t input_taken;
static volatile uint8_t output[OUTPUT_SIZE];
static volatile uint8_t output_added;
static volatile uint8_t output_taken;

ISR(TIMER0_COMPA_vect)
{
    milliseconds++;
}

ISR(USART_RX_vect)
{
    uint8_t added = input_added;
    input[added % INPUT_SIZE] = UDR0;
    input_added = added + 1;
}

ISR(USART_UDRE_vect)
{
    uint8_t taken = output_taken;
    if (taken == output_added) {
        UCSR0B = _BV(RXEN0) | _BV(TXEN0) | _BV(RXCIE0);
    } else {
        UDR0 = output[taken % OUTPUT_SIZE];
        output_taken = taken + 1;
    }
}

/* The link looks only at the low 16 bits of the time. */
static uint16_t now(void)
{
    cli();
    uint16_t time = milliseconds;
    sei();
    return time;
}

static void start_hardware(void)
{
    TCCR0A = _BV(WGM01);
    TCCR0B = _BV(CS01) | _BV(CS00);
    OCR0A = CLOCK_HZ / 64 / 1000 - 1;
    TIMSK0 = _BV(OCIE0A);

    UCSR0A = _BV(U2X0);
    UBRR0 = CLOCK_HZ / 8 / BAUD_RATE - 1;
    UCSR0B = _BV(RXEN0) | _BV(TXEN0) | _BV(RXCIE0);
}

static void move_bytes(void)
{
    uint16_t time = now();
    for (uint8_t end = input_added; input_taken != end; input_taken++) {
        hl_input(&link, input[input_taken % INPUT_SIZE], time);
    }

    while ((uint8_t)(output_added - output_taken) < OUTPUT_SIZE) {
        int byte = hl_output(&link, time);
        if (byte < 0) {
            break;
        }

        output[output_added % OUTPUT_SIZE] = (uint8_t)byte;
        output_added++;
        UCSR0B = _BV(RXEN0) | _BV(TXEN0) | _BV(RXCIE0) | _BV(UDRIE0);
    }
}

int main(void)
{
    uint8_t message[HL_MAX_MESSAGE];
    size_t length = 0;
    hl_status held = HL_WAIT; /* It is HL_OK while a message waits for room. */

    hl_init(&link, &(hl_config){.baud_rate = BAUD_RATE});
    start_hardware();
    for (;;) {
        move_bytes();
        if (held != HL_OK) {
            held = hl_receive(&link, message, sizeof message, &length);
        }

        if (held == HL_OK) {
            held = hl_send(&link, message, length) == HL_WAIT ? HL_OK : HL_WAIT;
        } else if (held == HL_END) {
            hl_complete(&link);
        } else if (HL_IS_FAILURE(held)) {
            hl_reconnect(&link);
        }
    }
}
