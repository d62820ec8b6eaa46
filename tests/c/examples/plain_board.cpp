// Runs the sketch on the least that an Arduino core offers: no LED, no EEPROM, and a port that never reports room.
#include "bench.h"

class Port
{
  public:
    void begin(uint32_t)
    {
    }

    int available()
    {
        next = uart_read();
        return next < 0 ? 0 : 1;
    }

    int read()
    {
        return next;
    }

    int availableForWrite()
    {
        return 0;
    }

    void write(uint8_t byte)
    {
        uart_write(byte);
    }

  private:
    int next;
};

static Port Serial;

static uint32_t millis()
{
    return clock_ms();
}

#include "examples/Echo/Echo.ino"

int main()
{
    setup();
    for (;;) {
        loop();
    }
}
