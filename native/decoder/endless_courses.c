// Reads the courses section, and finds the two courses and their joints that each pixel lies near.
// Spec: spec/endless.md "Courses".
#include "endless_courses.h"

#include "container_fields.h"

enum {
    MAX_COURSES = 128, // In the picture.
    MAX_JOINTS = 32,   // In one course.
    MAX_FADE = 4096,   // Pixels on each side of a line or a joint.
};

typedef struct {
    Field count, height, group, fade, joints;
} CourseFields;

// Holds the two pieces of a course that meet at a joint.
typedef struct {
    int64_t position; // Where they meet, along the course.
    const Joint *joints[2];
    float steepness;
} Junction;

// Returns where a course starts in the plane, by its number there.
static int64_t start_of(const Courses *courses, int64_t row) {
    return floor_divide(row, courses->count) * courses->size[courses->axis] +
           courses->list[modulo(row, courses->count)].start;
}

// Reads one course and its joints. Returns the number of its group.
static int read_course(Fields *fields, CourseFields *named, int number, Courses *courses,
                       Joint *joints) {
    Course *course = &courses->list[number];
    int length = courses->size[!courses->axis], side = courses->size[courses->axis];
    int earliest = number ? course[-1].start : 0;
    course->start =
        earliest + txc_read_unsigned(fields, &named->height, number ? 2 * courses->fade : 0, side);
    txc_require(fields, course->start < side);
    int group = number - txc_read_unsigned(fields, &named->group, 0, number);
    course->fade = txc_read_unsigned(fields, &named->fade, 1, length / 2);
    course->own.count = txc_read_unsigned(fields, &named->joints, 1, MAX_JOINTS);
    for (int n = 0; n < course->own.count; n++) {
        int bits = floor_log2((uint64_t)length - 1) + 1;
        joints[n] = (Joint){(int)txc_read_bits(fields, bits), course->start};
        txc_require(fields, joints[n].position < length);
    }
    return group;
}

// Lists the joints group after group, and gives each course its two ranges of the list.
static void gather_groups(const int *groups, Joint (*read)[MAX_JOINTS], Courses *courses) {
    for (int group = 0; group < courses->count; group++) {
        int first = courses->joint_count;
        for (int n = group; n < courses->count; n++)
            if (groups[n] == group) {
                JointRange *own = &courses->list[n].own;
                own->first = courses->joint_count;
                memcpy(courses->joints + own->first, read[n], (size_t)own->count * sizeof(Joint));
                courses->joint_count += own->count;
            }
        for (int n = group; n < courses->count; n++)
            if (groups[n] == group)
                courses->list[n].shared = (JointRange){first, courses->joint_count - first};
    }
}

bool txc_read_courses(Session *session, Bytes section, const int size[AXES], Courses *courses) {
    Fields fields = txc_open_fields(session, section, "the courses");
    CourseFields named = {0};
    int groups[MAX_COURSES];
    memcpy(courses->size, size, sizeof courses->size);
    courses->axis = (int)txc_read_bits(&fields, 1);
    courses->count = txc_read_unsigned(&fields, &named.count, 1, MAX_COURSES);
    courses->fade = txc_read_unsigned(&fields, &named.count, 1, MAX_FADE);
    Joint(*read)[MAX_JOINTS] = txc_allocate(session, (uint64_t)courses->count, sizeof *read);
    courses->joints = txc_allocate(session, (uint64_t)courses->count, sizeof *read);
    courses->list = txc_allocate(session, (uint64_t)courses->count, sizeof(Course));
    for (int n = 0; n < courses->count && txc_is_ok(session); n++)
        groups[n] = read_course(&fields, &named, n, courses, read[n]);
    if (!txc_is_ok(session) ||
        !txc_require(&fields, start_of(courses, 0) - start_of(courses, -1) >= 2 * courses->fade))
        return false;
    gather_groups(groups, read, courses);
    return true;
}

// Returns the number of the course whose start lies nearest to a position.
static int64_t nearest_start(const Courses *courses, int64_t position) {
    int side = courses->size[courses->axis];
    int64_t row = floor_divide(position, side) * courses->count - 1;
    while (2 * position + 1 >= start_of(courses, row) + start_of(courses, row + 1))
        row++;
    return row;
}

static const Joint *picked(const Courses *courses, JointRange range, uint32_t hash) {
    return &courses->joints[range.first + choice_of(hash, range.count)];
}

static Junction nearest_junction(const Courses *courses, uint64_t seed, int64_t row,
                                 int64_t position) {
    const Course *course = &courses->list[modulo(row, courses->count)];
    int length = courses->size[!courses->axis];
    int first = picked(courses, course->own, hash_of(seed, 1, row, 0))->position;
    int64_t piece = floor_divide(position - first + length / 2, length);
    Junction junction = {first + piece * length, {0}, 0.5f / (float)course->fade};
    for (int n = 0; n < 2; n++)
        junction.joints[n] = picked(courses, course->shared, hash_of(seed, 0, row, piece - 1 + n));
    return junction;
}

// Returns how far what begins at a line has faded in, at a pixel this far beyond it.
static float faded_in(int64_t distance, float steepness) {
    float share = clamp_float(0.5f + ((float)distance + 0.5f) * steepness, 0, 1);
    return share * share * (3 - 2 * share);
}

void txc_mix_courses(const Courses *courses, uint64_t seed, Rect run, Mix *mix) {
    int axis = courses->axis, length = courses->size[!axis];
    int64_t row = 0, starts[3] = {0};
    Junction junctions[2];
    for (int x = 0; x < run.size[ACROSS]; x++) {
        int64_t pixel[AXES] = {run.start[DOWN], run.start[ACROSS] + x};
        bool is_new = !x || 2 * pixel[axis] + 1 >= starts[1] + starts[2];
        if (is_new) {
            row = nearest_start(courses, pixel[axis]);
            for (int n = 0; n < 3; n++)
                starts[n] = start_of(courses, row - 1 + n);
        }
        float later = faded_in(pixel[axis] - starts[1], 0.5f / (float)courses->fade);
        for (int side = 0; side < 2; side++) {
            Junction *junction = &junctions[side];
            if (is_new || pixel[!axis] - junction->position + length / 2 >= length)
                *junction = nearest_junction(courses, seed, row - 1 + side, pixel[!axis]);
            int64_t along = pixel[!axis] - junction->position, into = pixel[axis] - starts[side];
            float after = faded_in(along, junction->steepness);
            for (int n = 0; n < 2; n++) {
                int corner = 2 * side + n;
                const Joint *joint = junction->joints[n];
                mix->weights[corner][x] = (side ? later : 1 - later) * (n ? after : 1 - after);
                if (mix->weights[corner][x] <= 0)
                    continue;
                mix->in_picture[!axis][corner][x] = (int)modulo(joint->position + along, length);
                mix->in_picture[axis][corner][x] =
                    (int)modulo(joint->course_start + into, courses->size[axis]);
            }
        }
    }
}
