/* What Python's operators do to values. */
#ifndef KB_PROBLEMS_XACRO_OPERATORS_H
#define KB_PROBLEMS_XACRO_OPERATORS_H

#include "problems/xacro/value.h"

/* `sign` is as it is written: + - * / // % or **; and any of Python's comparisons. */
kb_object kb_object_operate(kb_xacro *x, const char *sign, kb_object a, kb_object b);
bool kb_object_compare(kb_xacro *x, const char *sign, kb_object a, kb_object b);

kb_object kb_object_index(kb_xacro *x, kb_object owner, kb_object index);
kb_object kb_object_slice(kb_xacro *x, kb_object owner, const kb_object start_stop_step[3]);

#endif
