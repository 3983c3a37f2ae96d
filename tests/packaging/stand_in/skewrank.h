/* The header of lib.rs. */
int skr_panic(void);
const char *skr_status_name(int status);
