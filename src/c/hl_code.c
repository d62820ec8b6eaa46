/* The ladder of Hamming codes. Each of a byte's eight bit positions belongs to a codeword of its own. */
#include "hl_wire.h"

#include <string.h>

enum {
    MOST_PARITY = 8,
    COLUMN_BEFORE_FIRST = 2,
    LONG_BODY = 160,
    FEWEST_BLOCKS_OF_LONG_BODY = 4,

    /* A block that seems to have more damaged bytes than this is garbage, and counts as one error. */
    MOST_ERRORS_OF_NOISE = 4
};

static uint8_t parity_per_block(uint8_t code)
{
    return (uint8_t)(9 - code);
}

HL_OUT_OF_LINE static uint8_t block_count(uint8_t code, uint8_t body_length)
{
    if (code == HL_NO_CODE) {
        return 0;
    }

    uint8_t block_length = (uint8_t)(0xFFU >> (code - 1));
    uint8_t data_per_block = (uint8_t)(block_length - parity_per_block(code));
    uint8_t last_index = (uint8_t)(body_length - 1);
    uint8_t blocks = (uint8_t)(last_index / data_per_block + 1);
    bool is_long = HL_MAX_PACKET >= LONG_BODY && body_length >= LONG_BODY;
    return is_long && blocks < FEWEST_BLOCKS_OF_LONG_BODY ? FEWEST_BLOCKS_OF_LONG_BODY : blocks;
}

uint16_t hl_coded_length(uint8_t code, uint8_t body_length)
{
    return (uint16_t)(body_length + block_count(code, body_length) * parity_per_block(code));
}

/* The columns of the body are the numbers that are no power of two. */
static uint8_t next_column(uint8_t column)
{
    column++;
    bool is_power_of_two = (column & (uint8_t)(column - 1)) == 0;
    return is_power_of_two ? (uint8_t)(column + 1) : column;
}

/* The bytes of one block are `stride` apart. The body's come first, and end before `parity_start`. */
typedef struct {
    uint8_t *first;
    uint8_t *parity_start;
    uint8_t stride;
    uint8_t parity_length;
    uint8_t sums[MOST_PARITY];
} block;

static void find_first_block(block *block, const hl_header *header, uint8_t *body)
{
    block->first = body;
    block->parity_start = body + header->body_length;
    block->stride = block_count(header->code, header->body_length);
    block->parity_length = parity_per_block(header->code);
}

/* How far apart two bytes of a block are in the packet, if they are so many apart in the block. */
static int distance_of(const block *block, uint8_t count)
{
    return count * block->stride;
}

/* Sets the sums to the parity of the block's body bytes, and returns where its first parity byte is. */
static uint8_t *sum_body(block *block)
{
    memset(block->sums, 0, sizeof block->sums);
    uint8_t column = COLUMN_BEFORE_FIRST;
    uint8_t *byte = block->first;
    for (; byte < block->parity_start; byte += block->stride) {
        column = next_column(column);
        uint8_t value = *byte;
        uint8_t *sum = block->sums;
        for (uint8_t bits = column; bits != 0; bits >>= 1) {
            if (bits & 1U) {
                *sum ^= value;
            }

            sum++;
        }
    }

    return byte;
}

void hl_add_parity(const hl_header *header, uint8_t *body)
{
    block block;
    find_first_block(&block, header, body);
    for (; block.first < body + block.stride; block.first++) {
        uint8_t *parity = sum_body(&block);
        for (uint8_t index = 0; index < block.parity_length; index++) {
            parity[distance_of(&block, index)] = block.sums[index];
        }
    }
}

/* Mends the codeword in one bit position, from the syndromes in the sums. Returns the column of its flip, or 0. */
static uint8_t correct_codeword(const block *block, uint8_t mask)
{
    uint8_t column = 0;
    uint8_t parity_columns = 0; /* How many powers of two are not above the column. */
    for (uint8_t index = block->parity_length; index > 0; index--) {
        column = (uint8_t)(column << 1);
        if (block->sums[index - 1] & mask) {
            column |= 1U;
        }

        if (column != 0) {
            parity_columns++;
        }
    }

    bool is_in_body = (column & (uint8_t)(column - 1)) != 0;
    uint8_t index_in_block = (uint8_t)(column - parity_columns - 1);
    int distance = distance_of(block, index_in_block);
    if (is_in_body && distance < block->parity_start - block->first) {
        block->first[distance] ^= mask;
    }

    return column;
}

static uint8_t correct_block(block *block)
{
    const uint8_t *parity = sum_body(block);
    uint8_t damaged_bits = 0;
    for (uint8_t index = 0; index < block->parity_length; index++) {
        block->sums[index] ^= parity[distance_of(block, index)];
        damaged_bits |= block->sums[index];
    }

    /* Flips in one byte count once, since they need no stronger a code than one flip does. */
    uint8_t errors = 0;
    uint8_t last_column = 0;
    for (uint8_t mask = 1; mask != 0; mask = (uint8_t)(mask << 1)) {
        if (damaged_bits & mask) {
            uint8_t column = correct_codeword(block, mask);
            if (column != last_column) {
                errors++;
            }

            last_column = column;
        }
    }

    return errors > MOST_ERRORS_OF_NOISE ? 1 : errors;
}

uint8_t hl_correct(const hl_header *header, uint8_t *body)
{
    uint8_t errors = 0;
    block block;
    find_first_block(&block, header, body);
    for (; block.first < body + block.stride; block.first++) {
        errors = (uint8_t)(errors + correct_block(&block));
    }

    return errors;
}
