// The C library picks its log and exp by the processor, and their last bits differ. These use
// IEEE arithmetic alone, so they agree everywhere. They are within 3 units in the last place.
// For a power, take tutti_exp(y * tutti_log(x)). The C library's sqrt is the same everywhere.
#ifndef TUTTI_KIT_MATH_H
#define TUTTI_KIT_MATH_H

double tutti_log(double x);
double tutti_log1p(double x);
double tutti_exp(double x);

// The factor for a two-sided 95% interval by Student's t, to five digits. `freedom` is at least 1.
double tutti_student_95(unsigned freedom);

#endif
