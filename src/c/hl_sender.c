/* Keeps each byte until the peer confirms it, and learns from acknowledgements which bytes to send again. */
#include "hl_windows.h"

#include <string.h>

enum { MAP_LENGTH = 16, WARY_PACKETS = 64, LONGEST_WITH_SHORT_PREFIX = 126 };

/* When packets are lost time after time, the line is not what the peer has measured, or it drops long ones. */
enum { LOSSES_BEFORE_SAFE_PACKETS = 3, MOST_LOSSES_COUNTED = 12 };

HL_OUT_OF_LINE bool hl_sender_add(hl_sender *sender, uint16_t prefix, const void *message, uint16_t length)
{
    hl_buffer *buffer = &sender->buffer;
    bool is_long = prefix >= 0x80;
    uint16_t new_length = (uint16_t)(buffer->length + (is_long ? 2 : 1) + length);
    if (new_length > HL_BUFFER_SIZE) {
        return false;
    }

    uint8_t *next = buffer->bytes + buffer->length;
    buffer->length = new_length;
    if (is_long) {
        *next++ = (uint8_t)(prefix | 0x80U);
        prefix >>= 7;
    }

    *next++ = (uint8_t)prefix;
    if (length > 0) {
        memcpy(next, message, length);
    }

    return true;
}

uint16_t hl_sender_room(const hl_sender *sender)
{
    uint16_t unused = (uint16_t)(HL_BUFFER_SIZE - sender->buffer.length);
    uint8_t prefix_length = unused > 1 + LONGEST_WITH_SHORT_PREFIX ? 2 : 1;
    return unused == 0 ? 0 : (uint16_t)(unused - prefix_length);
}

static uint16_t message_end(const hl_sender *sender, uint16_t start)
{
    const uint8_t *prefix = sender->buffer.bytes + start;
    uint16_t value = hl_prefix_value(prefix);
    return (uint16_t)(start + hl_prefix_length(prefix) + (value == HL_END_MARKER ? 0 : value - 1));
}

size_t hl_sender_unconfirmed(const hl_sender *sender)
{
    size_t count = sender->next_message > 0 ? 1 : 0;
    for (uint16_t start = sender->next_message; start < sender->buffer.length; start = message_end(sender, start)) {
        if (sender->buffer.bytes[start] != HL_END_MARKER) {
            count++;
        }
    }

    return count;
}

bool hl_sender_has_data(const hl_sender *sender)
{
    for (uint8_t index = 0; index < sender->segment_count; index++) {
        if (sender->segments[index].is_lost) {
            return true;
        }
    }

    return sender->segment_count < HL_MAX_SEGMENTS && sender->sent < hl_min(sender->buffer.length, sender->room);
}

hl_range hl_sender_take(hl_sender *sender, uint8_t best_length, uint8_t most_length)
{
    /* Find the first lost segment, or else the place for a new one. */
    hl_segment *segment = sender->segments;
    uint8_t segments_left = sender->segment_count;
    uint16_t start = 0;
    for (; segments_left > 0 && !segment->is_lost; segments_left--) {
        start = (uint16_t)(start + segment->length);
        segment++;
    }

    if (segments_left == 0) {
        segment->length = hl_min((uint16_t)(hl_min(sender->buffer.length, sender->room) - start), best_length);
        sender->segment_count++;
        sender->sent = (uint16_t)(start + segment->length);
    }

    /* In a stronger code or a safe packet, a lost segment may no longer fit. The rest joins the next segment, or is new
     * again. */
    if (segment->length > most_length) {
        uint16_t rest = (uint16_t)(segment->length - most_length);
        segment->length = most_length;
        if (segments_left > 1) {
            segment[1].length = (uint16_t)(segment[1].length + rest);
            segment[1].is_lost = true;
        } else {
            sender->sent = (uint16_t)(sender->sent - rest);
        }
    }

    segment->number = sender->number;
    segment->is_lost = false;
    if (sender->wariness > 0) {
        sender->wariness--;
    }

    return (hl_range){start, (uint16_t)(start + segment->length)};
}

static void confirm(hl_sender *sender, uint16_t count)
{
    if (count > 0) {
        sender->stalled_seconds = 0;
        sender->first_losses = 0;
    }

    while (sender->next_message < count) {
        sender->next_message = message_end(sender, sender->next_message);
    }

    sender->next_message = (uint16_t)(sender->next_message - count);
    sender->sent = sender->sent > count ? (uint16_t)(sender->sent - count) : 0;
    hl_buffer_drop(&sender->buffer, count);

    hl_segment *first = sender->segments;
    while (sender->segment_count > 0 && first->length <= count) {
        count = (uint16_t)(count - first->length);
        sender->segment_count--;
        if (sender->safe_packets > 0) {
            sender->safe_packets--;
        }

        memmove(first, first + 1, (HL_MAX_SEGMENTS - 1) * sizeof *first);
    }

    first->length = (uint16_t)(first->length - count);
}

static bool says_arrived(const hl_ack *ack, uint8_t number)
{
    uint8_t steps_back = (uint8_t)(ack->latest - number);
    return steps_back == 0 || (steps_back <= MAP_LENGTH && (ack->earlier >> (steps_back - 1) & 1) != 0);
}

uint8_t hl_sender_acknowledge(hl_sender *sender, const hl_ack *ack, uint8_t safe_packets)
{
    confirm(sender, hl_position_of(&sender->buffer, ack->received));
    sender->room = ack->room;
    sender->latest = ack->latest;

    uint8_t losses = 0;
    uint8_t age_of_latest = (uint8_t)(sender->number - ack->latest);
    for (uint8_t index = 0; index < sender->segment_count; index++) {
        hl_segment *segment = &sender->segments[index];
        bool is_on_its_way = (uint8_t)(sender->number - segment->number) < age_of_latest;

        /* The map is only a hint. Had the peer kept the first segment, `received` would be past it. */
        if (!segment->is_lost && !is_on_its_way && (index == 0 || !says_arrived(ack, segment->number))) {
            segment->is_lost = true;
            sender->wariness = WARY_PACKETS;
            losses++;
            if (index == 0 && sender->first_losses < MOST_LOSSES_COUNTED) {
                sender->first_losses++;
            }

            if (losses >= LOSSES_BEFORE_SAFE_PACKETS || sender->first_losses >= LOSSES_BEFORE_SAFE_PACKETS) {
                sender->safe_packets = safe_packets;
            }
        }
    }

    return losses;
}
