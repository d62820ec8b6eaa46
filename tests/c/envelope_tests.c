/*
 * Draws lines at random from all that the link claims to work on. On each, two C ends must connect, keep delivering
 * and never fail.
 * Usage: envelope_tests FIRST_SEED COUNT
 */
#include "support/check.h"
#include "support/pair.h"

#include <limits.h>

enum { MESSAGES_IN_PHASE = 30, IDLE_SECONDS = 40, SHORT_MESSAGE = 8, SPARSE_MESSAGES = 4, HELLO_LENGTH = 53 };

typedef enum { FROM_A, FROM_B, BOTH_WAYS, NOW_AND_THEN, LOADS } load;

typedef struct {
    line line;
    load load;
    noise later_noise;
    uint32_t later_delay_ms;
} scenario;

static pair p;

static uint32_t below(uint64_t *random, size_t count)
{
    return (uint32_t)(random_fraction(random) * (double)count);
}

#define PICK(random, array) ((array)[below(random, COUNT_OF(array))])

static noise draw_noise(uint64_t *random)
{
    static const noise noises[] = {
        {.flips = 0},
        {.flips = 0},
        {.flips = 1e-4},
        {.flips = 1e-3},
        {.flips = 3e-3},
        {.flips = 1e-2},
        {.flips = 2e-2},
        {.flips = 1e-3, .flips_framing = true},
        {.flips = 3e-3, .flips_framing = true},
        {.slips = 1e-3},
        {.bursts = 1.0 / 2000},
        {.has_mains_bursts = true},
    };
    return PICK(random, noises);
}

static uint32_t draw_delay(uint64_t *random)
{
    static const uint32_t longest[] = {5, 50, 400, 1000};
    return 1 + below(random, PICK(random, longest));
}

static line draw_line(uint64_t *random)
{
    static const uint32_t baud_rates[] = {1200, 2400, 4800, 9600, 19200, 57600, 115200, 460800, 1000000, 3000000};
    static const modem_kind modems[] = {{0}, {0}, {0}, {0}, {64, false}, {128, false}, {256, false}, {512, true}};
    static const int port_lengths[] = {0, 16, LONGEST_PORT - 1};
    line line = {0};
    line.baud_rate = PICK(random, baud_rates);
    line.delay_ms = draw_delay(random);
    line.noise = draw_noise(random);
    line.port_length = PICK(random, port_lengths);
    line.modem = PICK(random, modems);
    line.is_shared = below(random, 2) == 0 || line.modem.is_radio;
    if (line.is_shared && line.modem.buffer_length == 0) {
        line.has_echo = below(random, 2) == 0;
        line.driver_hold_ms = below(random, 3);
    }

    if (below(random, 4) == 0) {
        line.reader_period_ms[below(random, 2)] = 1 + below(random, 20);
    }

    return line;
}

/* Whether the bytes that a UART makes of an idle line leave no room for a hello in a reader's queue. */
static bool floods_reader(const line *line, const noise *noise)
{
    double seconds = (line->reader_period_ms[0] + line->reader_period_ms[1]) / 1000.0;
    return noise->flips_framing && noise->flips * line->baud_rate * seconds > READER_QUEUE_LENGTH - HELLO_LENGTH;
}

static scenario draw_scenario(uint32_t seed)
{
    uint64_t random = (uint64_t)seed << 32;
    scenario scenario = {.line = draw_line(&random)};
    scenario.load = (load)below(&random, LOADS);
    scenario.later_noise = below(&random, 2) == 0 ? draw_noise(&random) : scenario.line.noise;
    scenario.later_delay_ms = below(&random, 2) == 0 ? draw_delay(&random) : scenario.line.delay_ms;
    if (floods_reader(&scenario.line, &scenario.line.noise) || floods_reader(&scenario.line, &scenario.later_noise)) {
        scenario.line.reader_period_ms[0] = 0;
        scenario.line.reader_period_ms[1] = 0;
    }

    return scenario;
}

static void print_noise(const noise *noise)
{
    printf("flips %g%s, slips %g, bursts %g%s", noise->flips, noise->flips_framing ? " (UART)" : "", noise->slips,
           noise->bursts, noise->has_mains_bursts ? " (mains)" : "");
}

static void print_scenario(const scenario *scenario)
{
    const line *line = &scenario->line;
    printf("%u baud, shared %d, echo %d, hold %u, modem %d, port %d, readers %u %u, load %d; %u ms, ", line->baud_rate,
           line->is_shared, line->has_echo, line->driver_hold_ms, line->modem.buffer_length, line->port_length,
           line->reader_period_ms[0], line->reader_period_ms[1], scenario->load, line->delay_ms);
    print_noise(&line->noise);
    printf("; then %u ms, ", scenario->later_delay_ms);
    print_noise(&scenario->later_noise);
    printf("\n");
}

static bool is_severe(const noise *noise)
{
    return noise->flips > 1e-2 || noise->has_mains_bursts;
}

/*
 * The default timeout is too short in two corners. Where a modem carries under 1,200 baud, one turn can take most of
 * it. And on a shared wire in the worst noise, where four tries in five can fail, a slow or long line leaves too few.
 */
static uint16_t timeout_for(const scenario *scenario)
{
    const line *line = &scenario->line;
    uint32_t least_baud_rate = line->baud_rate / (line->modem.buffer_length > 0 ? 4 : 1);
    bool has_slow_tries = least_baud_rate <= 4800 || line->delay_ms > 200 || scenario->later_delay_ms > 200;
    bool has_few_tries = line->is_shared && has_slow_tries;
    bool has_severe_noise = is_severe(&line->noise) || is_severe(&scenario->later_noise);
    return least_baud_rate < 1200 || (has_few_tries && has_severe_noise) ? 300 : 30;
}

static bool has_failed(void)
{
    return HL_IS_FAILURE(hl_state(&p.a->link)) || HL_IS_FAILURE(hl_state(&p.b->link));
}

static bool connects(void)
{
    double deadline = pair_seconds(&p) + 10 * p.a->config.timeout_seconds;
    while (!(program_is_up(p.a) && program_is_up(p.b)) && !has_failed() && pair_seconds(&p) < deadline) {
        pair_step(&p);
    }

    return program_is_up(p.a) && program_is_up(p.b);
}

/* Data that stops moving ends in a timeout. */
static bool delivers(long from_a, long from_b)
{
    p.a->to_send = p.a->sent + from_a;
    p.b->to_send = p.b->sent + from_b;
    double deadline = pair_seconds(&p) + 60 * p.a->config.timeout_seconds;
    while (p.b->received < p.a->to_send || p.a->received < p.b->to_send) {
        if (has_failed() || pair_seconds(&p) > deadline) {
            return false;
        }

        pair_step(&p);
    }

    return !has_failed();
}

static bool carries(load load)
{
    if (load != NOW_AND_THEN) {
        return delivers(load == FROM_B ? 0 : MESSAGES_IN_PHASE, load == FROM_A ? 0 : MESSAGES_IN_PHASE);
    }

    p.a->length = SHORT_MESSAGE;
    p.b->length = SHORT_MESSAGE;
    for (int index = 0; index < SPARSE_MESSAGES; index++) {
        pair_run(&p, (double)IDLE_SECONDS / SPARSE_MESSAGES);
        if (!delivers(index % 2, 1 - index % 2)) {
            return false;
        }
    }

    return true;
}

/* Returns what went wrong, or NULL. */
static const char *run(const scenario *scenario, uint32_t seed)
{
    pair_init(&p, scenario->line, seed);
    for (side *side = p.sides; side < p.sides + 2; side++) {
        side->sleeps = true;
        side->program.config.timeout_seconds = timeout_for(scenario);
        program_boot(&side->program);
    }

    if (!connects()) {
        return "did not connect";
    }

    if (!carries(scenario->load)) {
        return "failed";
    }

    /* The line changes while data is on its way. */
    p.a->to_send += scenario->load == FROM_B ? 0 : 2;
    p.b->to_send += scenario->load == FROM_A ? 0 : 2;
    pair_run(&p, 0.01);
    pair_change(&p, scenario->later_noise, scenario->later_delay_ms);
    return carries(scenario->load) ? NULL : "failed after the change";
}

int main(int argc, char **argv)
{
    CHECK(argc == 3);
    uint32_t first = (uint32_t)strtoul(argv[1], NULL, 10);
    uint32_t count = (uint32_t)strtoul(argv[2], NULL, 10);
    int failures = 0;
    for (uint32_t seed = first; seed < first + count; seed++) {
        scenario scenario = draw_scenario(seed);
        const char *fault = run(&scenario, seed);
        if (fault != NULL) {
            failures++;
            printf("  %u %s at %.0f s, with states %d %d: ", seed, fault, pair_seconds(&p), hl_state(&p.a->link),
                   hl_state(&p.b->link));
            print_scenario(&scenario);
            fflush(stdout);
        }
    }

    printf("  %d of %u lines failed\n", failures, count);
    return failures > 0 || count == 0;
}
