/* Preloaded in place of the C library's resolver. Names come from the file that TEST_HOSTS names, which has a name and
 * an address on each line. Any other name fails slowly, as it does when a name server is silent. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SILENCE_MICROSECONDS 2500000

int getaddrinfo(const char *name, const char *service, const struct addrinfo *hints, struct addrinfo **result) {
    __typeof__(getaddrinfo) *original = dlsym(RTLD_NEXT, "getaddrinfo");
    struct addrinfo numeric = hints ? *hints : (struct addrinfo){0};
    int may_look_up = !(numeric.ai_flags & AI_NUMERICHOST);
    numeric.ai_flags |= AI_NUMERICHOST;
    int status = original(name, service, &numeric, result);
    if (status != EAI_NONAME || !name || !may_look_up) return status;

    char known[256], address[64];
    int found = 0;
    FILE *hosts = fopen(getenv("TEST_HOSTS"), "r");
    while (!found && fscanf(hosts, "%255s %63s", known, address) == 2) found = strcmp(known, name) == 0;
    fclose(hosts);
    if (found) return original(address, service, &numeric, result);
    usleep(SILENCE_MICROSECONDS);
    return EAI_AGAIN;
}
