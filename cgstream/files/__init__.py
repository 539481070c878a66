"""Write outputs so that nothing is lost: no input, no earlier result, and no part of the new one."""
