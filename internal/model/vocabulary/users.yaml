# How paths, inputs and records name a user.

# A read whose path ends in one of these answers with the caller's own record.
caller: me self myself whoami userinfo currentuser usercurrent userscurrent currentaccount myprofile myaccount
# These stand for the caller where a path would have an id.
in-place-of-id: me self my mine current
# Inputs that surely hold a user's id, and others that may name a user.
id: userid uid
name: user username account accountid memberid login
# Members that tell one user from another, the surest first.
keys: [userId, uid, id, sub, username, login, email]
