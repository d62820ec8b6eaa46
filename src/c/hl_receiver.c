/* Puts the peer's data back in order, and cuts it into messages. */
#include "hl_windows.h"

#include <string.h>

void hl_receiver_note_number(hl_receiver *receiver, uint8_t number)
{
    /* The old `latest` arrived, and the numbers between it and this one did not. */
    uint8_t has_arrived = 1;
    for (; receiver->latest != number; receiver->latest++) {
        receiver->earlier = (uint16_t)(receiver->earlier << 1 | has_arrived);
        has_arrived = 0;
    }
}

/* Joins the bytes to a range that they touch, or else takes an unused one. Returns false if there is neither. */
static bool note_early(hl_receiver *receiver, uint16_t start, uint16_t end)
{
    hl_range *unused = NULL;
    for (hl_range *range = receiver->early; range < receiver->early + HL_MAX_EARLY_RANGES; range++) {
        if (range->start <= end && start <= range->end) {
            start = hl_min(start, range->start);
            end = hl_max(end, range->end);
            range->end = 0;
        }

        if (range->end == 0) {
            unused = range;
        }
    }

    if (unused == NULL) {
        return false;
    }

    unused->start = start;
    unused->end = end;
    return true;
}

/* Frees a range that no gap comes before any more, and returns its end. Returns 0 if there is none. */
static uint16_t take_reached_range(hl_receiver *receiver)
{
    for (hl_range *range = receiver->early; range < receiver->early + HL_MAX_EARLY_RANGES; range++) {
        uint16_t end = range->end;
        if (end != 0 && range->start <= receiver->received) {
            range->end = 0;
            return end;
        }
    }

    return 0;
}

bool hl_receiver_add(hl_receiver *receiver, uint16_t offset, const uint8_t *data, uint8_t length)
{
    hl_buffer *buffer = &receiver->buffer;
    uint16_t end = hl_position_of(buffer, (uint16_t)(offset + length));
    if (end <= receiver->received || end > HL_BUFFER_SIZE) {
        return true;
    }

    uint16_t new_length = hl_min(length, (uint16_t)(end - receiver->received));
    uint16_t start = (uint16_t)(end - new_length);
    memcpy(buffer->bytes + start, data + (length - new_length), new_length);
    if (end > buffer->length) {
        buffer->length = end;
    }

    if (start > receiver->received) {
        return note_early(receiver, start, end);
    }

    for (; end != 0; end = take_reached_range(receiver)) {
        if (end > receiver->received) {
            receiver->received = end;
        }
    }

    return true;
}

static void drop(hl_receiver *receiver, uint16_t count)
{
    receiver->received = (uint16_t)(receiver->received - count);
    for (hl_range *range = receiver->early; range < receiver->early + HL_MAX_EARLY_RANGES; range++) {
        if (range->end != 0) {
            range->start = (uint16_t)(range->start - count);
            range->end = (uint16_t)(range->end - count);
        }
    }

    hl_buffer_drop(&receiver->buffer, count);
}

hl_status hl_receiver_take(hl_receiver *receiver, void *message, size_t capacity, size_t *length)
{
    const uint8_t *prefix = receiver->buffer.bytes;
    uint8_t prefix_length = hl_prefix_length(prefix);
    if (receiver->received < prefix_length) {
        return HL_WAIT;
    }

    uint16_t value = hl_prefix_value(prefix);
    if (value == HL_END_MARKER) {
        return HL_END;
    }

    uint16_t message_length = (uint16_t)(value - 1);
    if (message_length > HL_MAX_MESSAGE) {
        return HL_PROTOCOL_VIOLATION;
    }

    uint16_t end = (uint16_t)(prefix_length + message_length);
    if (receiver->received < end) {
        return HL_WAIT;
    }

    *length = message_length;
    if (message_length > capacity) {
        return HL_TOO_LONG;
    }

    if (message_length > 0) {
        memcpy(message, prefix + prefix_length, message_length);
    }

    drop(receiver, end);
    return HL_OK;
}
