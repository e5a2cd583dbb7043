/* The release of kinobench. The build reads its version from this file. */
#ifndef KINOBENCH_VERSION_H
#define KINOBENCH_VERSION_H

#define KB_VERSION "0.2.0"

#endif
