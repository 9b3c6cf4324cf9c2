// Stands in for the website's code, which a board without a network could never reach.
#include "dsc/site.h"

const char *site_open(Site *site, Machine *machine, Bytes image) {
    (void)site, (void)machine, (void)image;
    return "this firmware serves no website";
}
