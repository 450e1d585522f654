add_test(NAME "manual: builds as a site"
         COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_LIST_DIR}/site_test.py)
