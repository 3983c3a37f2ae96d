/* A host with Rust code of its own, which panics after skewrank was used, or used and unloaded. */
#include <dlfcn.h>
#include <stddef.h>

int survives_its_own_panic(void);

#ifdef LOAD_PLUGIN
static int use_skewrank(void) {
    void *plugin = dlopen("./plugin.so", RTLD_NOW);
    if (!plugin) return 0;
    int (*use)(void) = (int (*)(void))dlsym(plugin, "use_skewrank");
    return use && use() && dlclose(plugin) == 0 && !dlopen("./plugin.so", RTLD_NOW | RTLD_NOLOAD);
}
#else
int use_skewrank(void);
#endif

int main(void) { return !(use_skewrank() && survives_its_own_panic()); }
