/* Lets the .NET tests make a C end, whose hl_ calls they then make themselves. It builds with release 1.3.0 too. */
#include "hamming_link.h"
#include "support/check.h"

hl_link *stepped_create_timed(int mode, uint32_t baud_rate, uint32_t boot_id, uint32_t timeout_seconds,
                              uint32_t keep_alive_seconds)
{
    hl_config config = {.baud_rate = baud_rate, .boot_id = boot_id, .mode = (hl_mode)mode};
    config.timeout_seconds = (uint16_t)timeout_seconds;
#ifdef HL_FOREVER
    config.keep_alive_seconds = (uint16_t)keep_alive_seconds;
#else
    (void)keep_alive_seconds; /* Release 1.3.0 has none. */
#endif

    hl_link *link = malloc(sizeof *link);
    CHECK(link != NULL);
    hl_init(link, &config);
    return link;
}

void stepped_free(hl_link *link)
{
    free(link);
}
