/* The time to read and measure a recording at 40 Hz, for an hour and for four. */
#include "bench.h"

#include "base/random.h"
#include "store/checkpoint.h"

#include <math.h>

enum { RATE = 40, STEP_SECONDS = 120, BEAT_SECONDS = 6, ROUNDS = 5 };

/* In VasoTracker 1's layout. */
static void write_recording(const char *path, int seconds)
{
    buffer text = {0};
    buffer_add_text(&text, "Time,Outer Diameter,Inner Diameter,Temperature (oC),Pressure 1 (mmHg),"
                           "Pressure 2 (mmHg),Avg Pressure (mmHg),Caliper length\n");
    for (int i = 0; i < seconds * RATE; i++) {
        const double time = (double)i / RATE, pressure = 1 + (i / RATE / STEP_SECONDS) % 5;
        const double beat = pow(sin(M_PI * time / BEAT_SECONDS), 8);
        const double diameter = 150 - 50 * beat + 3 * random_unit(1, (uint64_t)i);
        buffer_printf(&text, "%.3f,%.2f,%.2f,37.0,%.2f,%.2f,%.2f,0\n", time, diameter + 30,
                      diameter, pressure, pressure, pressure);
    }
    must(buffer_check(&text));
    must(replace_file(path, text.data, text.size));
    buffer_free(&text);
}

static double seconds_to_measure(const char *path, int seconds)
{
    lymphcl_recording *recording;
    lymphcl_table *steps;
    const double began = seconds_now();
    must(lymphcl_recording_create(path, &recording));
    must(lymphcl_recording_steps(recording, &steps));
    const double taken = seconds_now() - began;
    if (lymphcl_table_rows(steps) != (size_t)(seconds / STEP_SECONDS) ||
        !(fabs(lymphcl_table_number(steps, 1, "frequency") * BEAT_SECONDS / 60 - 1) < 0.01))
        must(machine_error("the recording was measured wrongly, so no speed is reported"));
    lymphcl_table_free(steps);
    lymphcl_recording_free(recording);
    return taken;
}

void part_recording(bench *b)
{
    (void)b;
    path_text folder;
    double hours[ROUNDS], ratios[ROUNDS];
    must(scratch_folder(&folder));
    const path_text one = path_join(folder.text, "one.csv"),
                    four = path_join(folder.text, "four.csv");
    write_recording(one.text, 3600);
    write_recording(four.text, 4 * 3600);
    for (int round = 0; round < ROUNDS; round++) {
        hours[round] = seconds_to_measure(one.text, 3600);
        ratios[round] = seconds_to_measure(four.text, 4 * 3600) / hours[round];
    }
    remove_folder(folder.text);
    report_spread("recording.one_hour", hours, ROUNDS, "s");
    report_spread("recording.four_hours_over_one", ratios, ROUNDS, "");
}
