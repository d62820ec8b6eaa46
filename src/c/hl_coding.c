/* Chooses the code to ask for, and the code and length of what is sent. */
#include "hl_connection.h"

/* The history is halved when it holds this many bytes or errors. */
enum { BYTES_REMEMBERED = 20000, ERRORS_REMEMBERED = 40 };

/* Noise that goes on leaves a gap this many times its usual one between errors only once in 3,000. */
enum { GAP_THAT_SHOWS_CHANGE = 8 };

enum { RETRIES_BEFORE_STRONGEST = 2 };

/* In the strongest code this takes 60 bytes of the line, which fit the smallest queues and modems. */
enum { SAFE_BODY = 32 };

/* Each code gives way to the next when there are fewer bytes than this for each error. */
static const uint16_t least_bytes_per_error[HL_STRONGEST_CODE] = {6000, 830, 310, 113, 40, 19};

/* For each code, a body of whole blocks that is short enough for three or four to be on their way at once. */
static const uint8_t best_bodies[HL_STRONGEST_CODE + 1] = {96, 80, 80, 57, 78, 66, 60};

void hl_measure_noise(hl_noise *noise, uint8_t bytes, uint8_t errors)
{
    noise->bytes = (uint16_t)(noise->bytes + bytes);
    noise->errors = (uint8_t)(noise->errors + errors);
    while (noise->bytes > BYTES_REMEMBERED || noise->errors > ERRORS_REMEMBERED) {
        noise->bytes /= 2;
        noise->errors /= 2;
    }

    /* One error is added, so that a line counts as clean only after some kilobytes. */
    uint16_t bytes_per_error = (uint16_t)(noise->bytes / (noise->errors + 1U));
    noise->clean_bytes = errors > 0 ? 0 : (uint16_t)(noise->clean_bytes + bytes);
    if (noise->clean_bytes / GAP_THAT_SHOWS_CHANGE > bytes_per_error) {
        noise->clean_bytes = 0;
        noise->errors /= 2;
    }

    uint8_t code = HL_NO_CODE;
    while (code < HL_STRONGEST_CODE && bytes_per_error < least_bytes_per_error[code]) {
        code++;
    }

    noise->code = code;
}

uint8_t hl_longest_body(const hl_link *link)
{
    if (link->sender.safe_packets > 0) {
        return SAFE_BODY;
    }

    uint8_t length = link->peer.max_packet;
    while (hl_coded_length(link->peer.code, length) > link->peer.max_packet) {
        length = (uint8_t)(length - 4);
    }

    return length;
}

uint8_t hl_best_body(const hl_link *link)
{
    return best_bodies[link->peer.code];
}

uint8_t hl_choose_code(const hl_link *link, uint8_t kind, uint8_t body_length)
{
    if (kind == HL_HELLO_PACKET || kind == HL_CLOSE_PACKET || link->sender.safe_packets > 0) {
        return HL_STRONGEST_CODE;
    }

    uint8_t code = link->peer.code;
    if (kind != HL_DATA_PACKET) {
        if (link->schedule.retries >= RETRIES_BEFORE_STRONGEST) {
            return HL_STRONGEST_CODE;
        }

        /* A peer that is sent little has little to measure, so its line is taken to be no better than ours. */
        if (link->noise.code > code) {
            code = link->noise.code;
        }

        /* A peer that misses acknowledgements probes in a stronger code, and cannot always ask for one. */
        if (kind == HL_ACK_PACKET && link->schedule.heard_code > code) {
            code = link->schedule.heard_code;
        }
    }

    /* A short body does not fill the blocks of a weak code, and a stronger one may then have no more parity. */
    uint16_t length = hl_coded_length(code, body_length);
    while (code < HL_STRONGEST_CODE && hl_coded_length((uint8_t)(code + 1), body_length) <= length) {
        code++;
    }

    return code;
}
