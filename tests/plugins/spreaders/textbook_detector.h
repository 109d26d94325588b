/* The despreader "textbook": multiuser detection with dense matrices of doubles, a frame at a time.
 * It uses only installed headers, as a stranger's would. Its parameter `rule` is zf, mmse or map.
 * It works on the frames whose number `every` divides, and gives zeros for the others. */
#ifndef LL_TEST_SPREADERS_TEXTBOOK_DETECTOR_H
#define LL_TEST_SPREADERS_TEXTBOOK_DETECTOR_H

#include <linkloom/plugin.h>

extern const ll_component textbook_detector;

#endif
