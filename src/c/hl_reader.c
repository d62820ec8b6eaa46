/*
 * Finds packets in the line's bytes, with one buffer.
 *
 * The last four bytes are always in view, so a packet that lacks up to three does not hide the next header. A body
 * is given up only for a header that follows a pause. A pause alone is not enough, since radios and USB adapters
 * put pauses inside good packets.
 */
#include "hl_wire.h"

enum { MOST_FLIPS_WHERE_DUE = 3, MOST_FLIPS_WHILE_HUNTING = 1 };

static uint8_t count_up(uint8_t count)
{
    return count == UINT8_MAX ? count : (uint8_t)(count + 1);
}

static void note_byte(hl_reader *reader, uint8_t byte, uint16_t now, uint16_t pause_ms)
{
    if ((uint16_t)(now - reader->heard_at) > pause_ms) {
        reader->bytes_since_pause = 0;
    }

    reader->heard_at = now;
    reader->bytes_since_pause = count_up(reader->bytes_since_pause);
    reader->bytes_since_packet = reader->missing > 0 ? 0 : count_up(reader->bytes_since_packet);
    reader->last_bytes[0] = reader->last_bytes[1];
    reader->last_bytes[1] = reader->last_bytes[2];
    reader->last_bytes[2] = reader->last_bytes[3];
    reader->last_bytes[3] = byte;
}

uint8_t hl_reader_add(hl_reader *reader, uint8_t byte, uint16_t now, uint16_t pause_ms)
{
    note_byte(reader, byte, now, pause_ms);

    bool is_due = reader->bytes_since_packet == HL_HEADER_LENGTH;
    bool may_be_header = reader->missing == 0 || reader->bytes_since_pause == HL_HEADER_LENGTH;
    uint8_t most_flips = is_due ? MOST_FLIPS_WHERE_DUE : MOST_FLIPS_WHILE_HUNTING;
    if (may_be_header && hl_header_read(&reader->header, reader->last_bytes, most_flips)) {
        reader->missing = reader->header.coded_length;
        return is_due ? HL_READ_DUE_HEADER : HL_READ_NOTHING;
    }

    if (reader->missing == 0) {
        return HL_COUNTERS && reader->bytes_since_packet >= HL_HEADER_LENGTH ? HL_READ_STRAY : HL_READ_NOTHING;
    }

    reader->body[reader->header.coded_length - reader->missing] = byte;
    reader->missing--;
    return reader->missing == 0 ? HL_READ_PACKET : HL_READ_NOTHING;
}

bool hl_reader_hears_packet(const hl_reader *reader)
{
    /* Stray bytes come a few at a time. Bytes that go on for longer than any packet, and make none, are noise too. */
    return reader->bytes_since_pause >= HL_HEADER_LENGTH && reader->bytes_since_packet < UINT8_MAX;
}
