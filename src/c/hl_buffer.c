/* A stretch of a stream. It is moved down as it is used up, which takes less code and time than a ring. */
#include "hl_windows.h"

#include <string.h>

HL_OUT_OF_LINE uint16_t hl_high_bits_of(const hl_buffer *buffer, uint16_t low_bits)
{
    uint32_t earliest = buffer->offset - HL_BEHIND;
    uint16_t distance = (uint16_t)(low_bits - (uint16_t)earliest);
    return (uint16_t)((earliest + distance) >> 16);
}

HL_OUT_OF_LINE void hl_buffer_drop(hl_buffer *buffer, uint16_t count)
{
    buffer->offset += count;
    buffer->length = (uint16_t)(buffer->length - count);
    memmove(buffer->bytes, buffer->bytes + count, buffer->length);
}

uint16_t hl_prefix_value(const uint8_t *prefix)
{
    return hl_prefix_length(prefix) == 1 ? prefix[0] : (uint16_t)((prefix[0] & 0x7FU) | (unsigned)prefix[1] << 7);
}
