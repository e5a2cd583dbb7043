/* Takes the place of libjbig in the wheel. The system's libtiff may link that, and it is under the
 * GPL. JBIG compresses images of one bit a sample, which kinobench refuses anyway, so here decoding
 * only fails. These are the functions that libtiff calls; none looks at its arguments. */
#include <stddef.h>

enum { FAILED = 1 };

int jbg_dec_in(void)
{
    return FAILED;
}

const char *jbg_strerror(void)
{
    return "this build has no JBIG";
}

#define DOES_NOTHING(name)                                                                         \
    size_t name(void)                                                                              \
    {                                                                                              \
        return 0;                                                                                  \
    }

DOES_NOTHING(jbg_dec_init)
DOES_NOTHING(jbg_newlen)
DOES_NOTHING(jbg_dec_getsize)
DOES_NOTHING(jbg_dec_getimage)
DOES_NOTHING(jbg_dec_free)
DOES_NOTHING(jbg_enc_init)
DOES_NOTHING(jbg_enc_out)
DOES_NOTHING(jbg_enc_free)
