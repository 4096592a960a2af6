# The specimen categories of Rapid Import CMF Appendix D.
categories: [Arrestee, Convicted Offender, Detainee, Juvenile, Legal]
