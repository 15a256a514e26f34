// Lays a plane in courses, such as the rows of a wall, which go on from one joint to any other.
#ifndef TXC_ENDLESS_COURSES_H
#define TXC_ENDLESS_COURSES_H

#include "endless_mix.h"

// Holds a joint's position along its course, and where that course starts.
typedef struct {
    int position, course_start;
} Joint;

// Names a stretch of the list of joints.
typedef struct {
    int first, count;
} JointRange;

typedef struct {
    int start, fade;        // Pixels. The fade is that at its joints.
    JointRange own, shared; // Its own joints, and those of all the courses of its group.
} Course;

typedef struct {
    int count;      // Zero if the plane has no courses.
    int axis;       // That along which the courses follow each other.
    int fade;       // Pixels on each side of the line between two courses.
    int size[AXES]; // Of the picture.
    int joint_count;
    Course *list;
    Joint *joints; // Group after group.
} Courses;

bool txc_read_courses(Session *session, Bytes section, const int size[AXES], Courses *courses);

// Sets the weights and the places in the picture for the first row of `run`.
void txc_mix_courses(const Courses *courses, uint64_t seed, Rect run, Mix *mix);

#endif
