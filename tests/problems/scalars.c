#include "problems/files/scalars.h"

#include "core/base/array.h"
#include "core/base/text.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <math.h>

typedef struct spelling {
    const char *text;
    double value;
} spelling;

Test(scalars, numbers_are_read_as_people_write_them)
{
    const spelling cases[] = {{"1e-3", 0.001},
                              {".5", 0.5},
                              {"+2", 2},
                              {"5.", 5},
                              {" 7 ", 7},
                              {"010", 10},
                              {"1E+2", 100},
                              {"1/60", 1.0 / 60},
                              {"pi", M_PI},
                              {"-PI/2", -M_PI_2},
                              {"3*pi/4", 3 * M_PI_4},
                              {"2pi", 2 * M_PI},
                              {"90deg", M_PI_2},
                              {"-45°", -M_PI_4},
                              {"1.5 rad", 1.5}};
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        double value;
        kb_error error;
        cr_assert_eq(kb_parse_number(cases[i].text, &value, &error), KB_OK, "%s", error.message);
        cr_assert_eq(value, cases[i].value, "%s", cases[i].text);
    }
}

Test(scalars, what_is_not_wholly_a_finite_number_is_refused)
{
    const char *cases[] = {"",      ".",      "nan",     ".nan", "inf",
                           "-.inf", "0x10",   "1e999",   "1e",   "1.2.3",
                           "1,5",   "2m",     "1 2",     "--1",  "1/0",
                           "2*3",   "pi deg", "1e308pi", "1_",   formatted("%0500d", 1)};
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        double value;
        kb_error error;
        cr_assert_eq(kb_parse_number(cases[i], &value, &error), KB_BAD_INPUT, "%s", cases[i]);
    }
}

Test(scalars, every_printed_double_reads_back_to_its_bits)
{
    for (uint64_t i = 1, bits = 0; i <= 5000; i++) {
        double value, read;
        kb_error error;
        bits = bits * 6364136223846793005U + 1442695040888963407U;
        memcpy(&value, &bits, sizeof value);
        if (!isfinite(value))
            continue;
        cr_assert_eq(kb_parse_number(kb_exact(value).text, &read, &error), KB_OK);
        cr_assert_eq(read, value);
    }
}

Test(scalars, counts_keep_every_digit)
{
    uint64_t count;
    kb_error error;
    cr_assert(kb_parse_count("1e6", &count, &error) == KB_OK && count == 1000000);
    cr_assert(kb_parse_count("1_000", &count, &error) == KB_OK && count == 1000);
    cr_assert(kb_parse_count("9223372036854775807", &count, &error) == KB_OK && count == INT64_MAX);
    const char *bad[] = {"-1",   "1.5",   "1e-1",  "9223372036854775808",
                         "1e18", "1e999", "1,000", "ten"};
    for (size_t i = 0; i < KB_COUNT(bad); i++)
        cr_assert_eq(kb_parse_count(bad[i], &count, &error), KB_BAD_INPUT, "%s", bad[i]);
}

Test(scalars, durations_take_units)
{
    const spelling cases[] = {{"2", 2},       {"500ms", 0.5},  {"20 ms", 0.02},
                              {"90s", 90},    {"15m", 900},    {"15 min", 900},
                              {"1.5h", 5400}, {"1h30m", 5400}, {"2d", 172800}};
    double seconds;
    kb_error error;
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        cr_assert_eq(kb_parse_duration(cases[i].text, &seconds, &error), KB_OK, "%s",
                     error.message);
        cr_assert_eq(seconds, cases[i].value, "%s", cases[i].text);
    }
    const char *bad[] = {"", "s", "-1s", "1h30", "30m1h", "1:30", "5 parsecs", "1e308d"};
    for (size_t i = 0; i < KB_COUNT(bad); i++)
        cr_assert_eq(kb_parse_duration(bad[i], &seconds, &error), KB_BAD_INPUT, "%s", bad[i]);
}

Test(scalars, sizes_tell_decimal_from_binary_units)
{
    const spelling cases[] = {
        {"4096", 4096}, {"2GB", 2e9}, {"1.5 mb", 1.5e6}, {"2GiB", 0x1p31}, {"2G", 0x1p31}};
    uint64_t bytes;
    kb_error error;
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        cr_assert_eq(kb_parse_size(cases[i].text, &bytes, &error), KB_OK, "%s", error.message);
        cr_assert_eq(bytes, (uint64_t)cases[i].value, "%s", cases[i].text);
    }
    const char *bad[] = {"GB", "-1GB", "1.5", "2GBs", "1e30TB"};
    for (size_t i = 0; i < KB_COUNT(bad); i++)
        cr_assert_eq(kb_parse_size(bad[i], &bytes, &error), KB_BAD_INPUT, "%s", bad[i]);
}
